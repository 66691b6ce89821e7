"""From trucks to the bias of the live load."""
