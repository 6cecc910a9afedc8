"""The auction of transmission rights (CRIE-50-2020; RMER book III, chapter 8 and annex D)."""
