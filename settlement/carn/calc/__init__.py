"""The costs of national restrictions (CARN): finding them, sharing them, billing and correcting them."""
