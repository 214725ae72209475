"""Opens a screen by name, so that it is imported only when chosen, and screens form no circle."""

from importlib import import_module

from exitbid.ui.shell import Shell


def go_to(destination: str, shell: Shell, *arguments: object) -> None:
    """`destination` is `module:function` under `exitbid.ui`."""
    module, function = destination.split(":")
    getattr(import_module(f"exitbid.ui.{module}"), function)(shell, *arguments)
