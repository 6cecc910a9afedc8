"""`istmo auction-check` in the portal: anyone signed in verifies an allocation of rights. Nothing is awarded here."""
