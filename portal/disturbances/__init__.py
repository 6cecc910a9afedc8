"""Disturbance reports: the first notice and the final report (2002 transitional rules, annex B)."""
