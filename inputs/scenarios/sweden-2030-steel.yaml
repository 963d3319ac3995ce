format_version: 2
extends: sweden-2030-storage
description: >-
  As sweden-2030-storage, with three illustrative steelworks in SE1 that need 1,300 t of hydrogen a
  day and may build rock caverns.

demand: {offtakers: true}

sources:
  demand.offtakers: Assumed; illustrative, and no firm's plan.
