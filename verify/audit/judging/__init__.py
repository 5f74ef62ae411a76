"""From a case to a finding. Start at `job`, which judges one claim.

assessment      the verdict under one reading: it gathers evidence, decides, and tries the open readings
proving         runs the engines (`searching`) and checks their certificate (`certifying`)
evidence        the plans, bounds and proofs that are known; `flaws` says which plans do not count
target          the claim, as costs and bounds are compared with it
verdict         from evidence to a `finding`, with its `reasons` and `gaps`
open_readings   other roundings and `fleets`, each a `reading`, which may lead to a `withdrawal`
causes          why a refuted figure was printed, from `variants` and `ties`; `convention` for a whole table
resuming        which findings of a journal still stand
"""
