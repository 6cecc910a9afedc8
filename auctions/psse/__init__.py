"""PSS/E RAW files, versions 32 to 35, as the market's nodes, lines and national schedules."""
