"""The central types: frozen values that every other layer acts on."""
