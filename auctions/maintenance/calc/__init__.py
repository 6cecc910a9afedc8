"""The periods that a work touches, its clashes, and the firm contracts that it would cut."""
