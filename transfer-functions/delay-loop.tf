# A lightly damped oscillator behind a three-second delay. The loop is stable, but only just: its rightmost poles are
# -0.004317 +/- 0.828187j. At a coarse step, the Laguerre model of the delay keeps it stable and a shift does not.
# Try: bilin stability transfer-functions/delay-loop.tf --dt 1.5
# Try: bilin nyquist transfer-functions/delay-loop.tf --dt continuous,1.5 --delay laguerre,shift
# Try: bilin sweep transfer-functions/delay-loop.tf --vary K=0.05:1.5:30 --vary T=0.2:12:30

K = 0.39
T = 3           # the delay, s
P = K/(s^2 + 0.3*s + 1)
L = P*exp(-T*s)
loop = feedback(L)
