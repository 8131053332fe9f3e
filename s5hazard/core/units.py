"""Physical constants and units."""

GRAVITY_CM_S2 = 980.665

ACCELERATION_IN_CM_S2 = {"g": GRAVITY_CM_S2, "m/s2": 100.0, "cm/s2": 1.0}
