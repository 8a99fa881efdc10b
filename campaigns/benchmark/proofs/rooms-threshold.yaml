# x7 left the tolerance at t = 17.2
format: 1
duration: 19
parameters: { start1: 17, start2: 17, start3: 17, start4: 18, start5: 17, start6: 17, start7: 17, start8: 17.48, start9: 17, start10: 17 }
signals:
  u: { shape: hold, points: [[0, 2]] }
