"""What if: published days cleared again under other rules or limits, beside the books and never in them."""
