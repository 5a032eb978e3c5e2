// A source term over a field of droplet-size moments, inside an OpenMP loop. With WITH_MPI defined, the
// field is also split between MPI ranks.
//
// Each thread inverts a slab of cells in one call, which keeps the vector lanes full. The closure is the moment
// of order 1/2, which no transport equation carries; for these lognormal cells it is known, so it is checked.
#include <bincp.h>
#ifdef WITH_MPI
#include <mpi.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {
constexpr int cells = 1 << 14, slab = 256, len = 6, room = (len + 1) / 2;

double lognormal_moment(int cell, double order) {
    const double mu = std::sin(cell), sigma = 0.2 + 0.1 * std::cos(cell);
    return 1e6 * std::exp(order * mu + order * order * sigma * sigma / 2);
}
}  // namespace

int main() {
    int part = 0, parts = 1;
#ifdef WITH_MPI
    int threading;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &part);
    MPI_Comm_size(MPI_COMM_WORLD, &parts);
#endif
    std::vector<double> moments(cells * len);
    for (int i = 0; i < cells * len; i++) moments[i] = lognormal_moment(i / len, i % len);

    bincp_options options = BINCP_OPTIONS_INIT;
    options.mode = BINCP_MODE_DIRECT;  // a cell that transport has spoiled still gets a rule

    double worst = 0;
    int done = 0;
#pragma omp parallel for reduction(max : worst) reduction(+ : done)
    for (int first = part * slab; first < cells; first += parts * slab) {
        double nodes[slab][room], weights[slab][room];
        int32_t ranks[slab];
        const int32_t status =
            bincp_invert_moments(&moments[first * len], len, slab, &options, nodes[0], weights[0], ranks);
        if (status != BINCP_OK) {
            std::fprintf(stderr, "%s\n", bincp_status_text(status));
            continue;
        }
        for (int i = 0; i < slab; i++) {
            double source = 0;
            for (int j = 0; j < ranks[i]; j++) source += weights[i][j] * std::sqrt(nodes[i][j]);
            worst = std::max(worst, std::abs(source / lognormal_moment(first + i, 0.5) - 1));
        }
        done += slab;
    }
#ifdef WITH_MPI
    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &done, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
#endif
    if (part == 0) std::printf("%d cells on %d ranks, largest error of the closure %.1e\n", done, parts, worst);
    return done == cells && worst < 1e-3 ? 0 : 1;
}
