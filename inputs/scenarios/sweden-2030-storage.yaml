format_version: 2
extends: sweden-2030
description: >-
  As sweden-2030, but plants and stations may build storage, and so make their hydrogen on the
  cheaper days.

hydrogen:
  storage: {enabled: true}

sources:
  hydrogen.storage.enabled: Assumed.
