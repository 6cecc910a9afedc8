"""The regional network (RTR), identified by the 10% test of annex D of the 2002 transitional rules."""
