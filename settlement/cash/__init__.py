"""From a final statement to cash: payment notices, payments, late interest and the running accounts."""
