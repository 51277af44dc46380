# A Butterworth low-pass filter of order 12. Multiplied out at an audio rate, its coefficients no longer hold it
# (--form tf warns); as sections they do.
# Try: bilin c2d transfer-functions/butterworth.tf --dt 1/48000 --prewarp 200Hz
# Try: bilin bode transfer-functions/butterworth.tf --at 100Hz,200Hz,400Hz

fc = 200        # cut-off, Hz
p = s/(2*pi*fc)

# Section k has the damping ratio sin((2k - 1) pi/24).
filter = 1/((p^2 + 0.2610523844401031*p + 1)*
            (p^2 + 0.7653668647301796*p + 1)*
            (p^2 + 1.2175228580174413*p + 1)*
            (p^2 + 1.5867066805824703*p + 1)*
            (p^2 + 1.8477590650225735*p + 1)*
            (p^2 + 1.9828897227476208*p + 1))
