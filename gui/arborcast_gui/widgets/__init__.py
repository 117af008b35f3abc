"""Small widgets and the theme, shared by panels and dialogs."""
