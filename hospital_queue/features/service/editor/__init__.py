"""The one editor of a service. Set up shows all of it, and the sidebar and the other pages show parts."""
