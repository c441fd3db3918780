// This takes the place of the theme's script of 1.5 MB. The theme's stylesheet draws the same icons from a font.
