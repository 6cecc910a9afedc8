"""PSS/E RAW files, versions 29 to 35, as the market's nodes, lines and national schedules."""
