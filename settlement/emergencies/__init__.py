"""EOR's emergencies and security orders, and the daily operation report (CRIE-39-2019, V.i and V.iii)."""
