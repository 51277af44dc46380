# A PI controller in firmware, on a lag with dead time. The hold adds about half a period of delay.
# Try: bilin step transfer-functions/networks/digital-pi.tf --set Ts=0.05,0.2,0.5 --time 8
# Try: bilin margins transfer-functions/networks/digital-pi.tf
# Try: bilin sweep transfer-functions/networks/digital-pi.tf --vary Ts=0.05:2:20

Ts = 0.2        # sampling period, s
C = pid(1.5, 2)
P = exp(-0.3*s)/(s + 1)
loop = feedback(sampled(C, Ts)*P)
