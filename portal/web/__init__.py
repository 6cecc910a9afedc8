"""What every page and API route is made of: access, layout, lists, forms, errors and downloads."""
