"""What the server adds to Panel's: routes, the login page, and serving a classroom."""
