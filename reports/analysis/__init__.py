"""What a project's figures do when its inputs move. Every scenario is posted by the ordinary rules."""
