"""Lessons and demos for a browser with no server: every picture is computed beforehand.

`plan` decides what a step offers, `frames` draws it, `packing` stores it, and `page` writes it into
one file with the player, `assets/player.js`. A demo is a lesson of one step.
"""
