"""How a network looks, apart from any toolkit, so that window and reports draw it alike."""
