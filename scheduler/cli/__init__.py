"""The command line: one thin module per command group.

Only the module of the command that is asked for is loaded, so none pays for another's libraries.
"""
