"""The users' manual, in Spanish: the guides of docs/manual as pages, their search, and each page's link to them."""
