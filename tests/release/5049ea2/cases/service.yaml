format: 1
duration: 3
signals: { demand: 1, command: 1589831585 }
