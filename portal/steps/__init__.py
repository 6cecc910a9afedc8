"""What users do to the market's data: each action is one `Step`, from which its page and its API route follow."""
