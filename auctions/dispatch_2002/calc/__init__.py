"""The 2002 dispatch on 14 nodes, and its operating tolls (transitional rules of 2002, annexes F and H)."""
