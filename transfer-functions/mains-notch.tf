# A notch that takes mains hum out of a sensor's signal. At a low sample rate, Tustin's method moves the notch off
# the hum unless it is prewarped.
# Try: bilin bode transfer-functions/mains-notch.tf --dt 1/250 --band 20Hz:100Hz
# Try: bilin c2d transfer-functions/mains-notch.tf --dt 1/250 --prewarp 50Hz
# Try: bilin sim transfer-functions/mains-notch.tf --input '1 + sin(2*pi*50*t)' --time 0.3

f0 = 50         # Hz
Q = 5
w0 = 2*pi*f0
notch = (s^2 + w0^2)/(s^2 + (w0/Q)*s + w0^2)
