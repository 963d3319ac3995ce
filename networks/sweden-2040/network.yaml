format_version: 1
name: sweden-2040
extends: sweden-2030
description: 'sweden-2030 with wind, solar and nuclear capacities for 2040, of TYNDP 2024. The load
  and the calendar are still those of 2030: set market.load_scale to 1.13 for the load of 2040.'
