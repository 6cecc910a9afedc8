"""Maintenance requests (SOLMANT, annex C of the 2002 transitional rules), and their effect on the predispatch."""
