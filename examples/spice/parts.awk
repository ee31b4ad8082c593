# Makes 200 parts and measures them with inverter.sh. Prints the noisy readings, and writes the
# truth to parts.csv. `noise` is a list of NAME=SD, and `seed` a whole number.

# Lehmer's generator, which is the same in every awk.
function uniform() { state = state * 48271 % 2147483647; return state / 2147483647 }
function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }

# A normal draw that has this correlation with the oxide's thickness.
function tied(r) { return r * oxide + sqrt(1 - r * r) * normal() }

BEGIN {
    state = 1 + (seed + 1) * 1000003 % 2147483646
    uniform()
    count = split(noise, list, /[=,]/)
    for (k = 1; k < count; k += 2) printf "%s%s", list[k], k + 1 < count ? "," : "\n"
    print "vtn,vtp,kn,kp,load,delay" >"parts.csv"
    for (part = 1; part <= 200; part++) {
        # A thick oxide raises both thresholds, and lowers the gains and the load.
        oxide = normal()
        devices = sprintf("%.5f", 0.45 + 0.015 * tied(0.7))
        devices = devices sprintf(" %.5f", 0.5 + 0.015 * tied(0.7))
        devices = devices sprintf(" %.3f", 200 * exp(0.04 * tied(-0.85)))
        devices = devices sprintf(" %.3f", 80 * exp(0.04 * tied(-0.85)))
        devices = devices sprintf(" %.3f", 200 * exp(0.05 * tied(-0.5)))
        model = "./inverter.sh " devices
        while ((model | getline) > 0) if ($2 == "=") value[$1] = $3
        close(model)
        for (k = 1; k < count; k += 2)
            printf "%.6g%s", value[list[k]] + list[k + 1] * normal(), k + 1 < count ? "," : "\n"
        gsub(" ", ",", devices)
        print devices "," value["delay"] >"parts.csv"
    }
}
