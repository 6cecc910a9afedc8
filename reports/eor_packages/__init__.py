"""EOR's published predispatch package (PUB004): checking the figures that follow from it, and writing our own."""
