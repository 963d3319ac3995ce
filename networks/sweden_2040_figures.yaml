# What `build_sweden_2040` changes in `sweden-2030`. TYNDP 2024, for 2040; its limits are as in 2030.
load_twh: {SE1: 14.1, SE2: 22.8, SE3: 104.5, SE4: 31.1}
capacity_mw:
  wind: {SE1: 6500, SE2: 10000, SE3: 3900, SE4: 2223}
  # Assumed to have the hours and the capacity factor of its zone's wind on land.
  offshore: {SE2: 1000, SE3: 5400, SE4: 6200}
  solar: {SE2: 668, SE3: 9703, SE4: 4232}
  nuclear: {SE3: 5893}
