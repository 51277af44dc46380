# Regenerative chatter in turning: the tool cuts the wave that it left one revolution before. Time is in units of
# 1/(the tool's natural frequency). The chart over speed and depth shows the stability lobes.
# Try: bilin sweep transfer-functions/lathe-chatter.tf --vary speed=0.15:1.3:50 --vary depth=0.01:0.8:30
# Try: bilin roots transfer-functions/lathe-chatter.tf --count 6

zeta = 0.05     # the tool's damping ratio
speed = 0.6     # of the spindle, over the tool's natural frequency
depth = 0.08    # of the cut: the cutting stiffness over the tool's

tool = 1/(s^2 + 2*zeta*s + 1)
deflection = feedback(tool, depth*(1 - delay(2*pi/speed)))
