"""The web server: who may connect, in what order, and how it starts and stops."""
