"""Force-majeure dossiers: an OS/OM files, EOR gives its opinion, and CRIE rules (CRIE-39-2019, V.ii)."""
