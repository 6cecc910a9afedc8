"""The arithmetic of payments, interest and shortfalls, and the reading of a bank's statement."""
