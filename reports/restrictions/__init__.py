"""What national restrictions cost since the CARN was repealed: indicative figures, which never reach the ledger."""
