"""From rows of the sight log to a worked round: the one path that commands, routes and the chart share."""
