"""TPNC, CMORC, congestion rent, refunds, net CVT by line, and the proof that the books balance."""
