"""The window: one small package a screen."""
