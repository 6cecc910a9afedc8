"""The settlement of one day: charges, net CVT by line, and the proof that the books balance."""
