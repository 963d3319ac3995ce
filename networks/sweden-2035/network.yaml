format_version: 1
name: sweden-2035
extends: sweden-2030
description: 'sweden-2030 with wind, solar and nuclear capacities for 2035, assumed halfway between
  TYNDP 2024''s for 2030 and 2040. The load and the calendar are still those of 2030: set market.load_scale
  to 1.065 for the load of 2035.'
