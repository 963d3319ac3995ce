"""Who needs hydrogen, where and when: profiles, station placement and roads."""
