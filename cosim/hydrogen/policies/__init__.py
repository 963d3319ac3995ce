"""Rules from outside: RFNBO for renewable hydrogen, and AFIR for stations."""
