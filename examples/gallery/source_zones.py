"""Map the source zones.

The 36 area sources of ZS9, the default source model, shaded by their rate of earthquakes from
Mw 5 per unit area. It also prints the three with the most earthquakes from Mw 6.
"""

import matplotlib.pyplot as plt

import s5hazard

model = s5hazard.load_zones("zs9")
rates = model.to_dataframe().set_index("source")["annual_rate_from_mw_6"]
print(rates.nlargest(3))

model.plot()
plt.show()
