"""The program around the tabs: its start, main window, menus, theme and crash reporter."""
