"""A project with every check, on values that were worked by hand."""

SITE = """\
name = "Ospedale <b>&</b> torre_a"
designer = "=1+1"
language = "it"

[site]
place = "Norcia"
limit_state = "SLC"
ground = "C"
ag = 0.33
f0 = 2.4
tc_star = 0.36
"""
CHECKS = """
[isolation]
mass_t = 2000
strength_kn = 800
k1_kn_m = 90000
k2_kn_m = 9000
length_m = 30
width_m = 12
devices_x = 4
devices_y = 3
capacity_cm = 90

[tank]
radius_m = 10
depth_m = 8
wall_height_m = 8.125

[mechanism]
block = [{ height_m = 6, thickness_m = 0.6, weight_kn = 200 }]
load = [{ weight_kn = 40, x_m = 0.45, z_m = 6 }]

[design]
displacement_cm = 6
ductility = 4
mass_t = 500
hysteresis = "thin-takeda"
"""
RECORDS = "\n[records]\ncount = 3\n"
