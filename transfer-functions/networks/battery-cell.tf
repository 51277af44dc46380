# A cell as a Randles circuit, with diffusion as a Warburg impedance. The output is its overpotential under a charging
# current j, so the transfer function is its impedance in ohms.
# Try: bilin bode transfer-functions/networks/battery-cell.tf --band 1mHz:10kHz
# Try: bilin step transfer-functions/networks/battery-cell.tf --time 10

use electrical
sigma = 0.005   # Warburg coefficient, ohm/sqrt(s)

input j
part Ground = ground() at gnd
part Charger = current(j) at plus, gnd
part Electrolyte = resistor(0.025) at plus, surface
part DoubleLayer = capacitor(2) at surface, gnd
part Transfer = resistor(0.015) at surface, bulk
part Diffusion = impedance(sigma*sqrt(2/s)) at bulk, gnd
output plus.v
