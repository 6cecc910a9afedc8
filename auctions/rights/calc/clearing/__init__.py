"""Clears one month: the linear programme of RMER book III, D4.2.1, its losses, its ties and its prices."""
