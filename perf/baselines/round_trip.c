/* The least that a standby can add: an order's frame to another core over TCP, and an answer. */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { TRIPS = 2000, PAUSE_MICROSECONDS = 100, FRAME_BYTES = 640, ANSWER_BYTES = 24 };

static char bytes[FRAME_BYTES];

static double now_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

static int without_delay(int socket) {
    if (setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)))
        err(1, "cannot set up a connection");
    return socket;
}

/* It spins, since the driver keeps the standby's core awake too. */
static int answer(int socket, int cpu) {
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    if (sched_setaffinity(0, sizeof cpus, &cpus))
        err(1, "cannot move to CPU %d", cpu);
    for (;;) {
        ssize_t length = recv(socket, bytes, FRAME_BYTES, MSG_DONTWAIT);
        if (length > 0)
            send(socket, bytes, ANSWER_BYTES, MSG_NOSIGNAL);
        else if (!length || errno != EAGAIN)
            return 0;
    }
}

static int compare(const void *first, const void *second) {
    double difference = *(const double *)first - *(const double *)second;
    return (difference > 0) - (difference < 0);
}

int main(int argc, char **argv) {
    if (argc != 2)
        errx(2, "usage: round_trip OTHER_CPU");
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_STREAM, 0), near = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, &address, sizeof address) || listen(listener, 1) ||
        getsockname(listener, &address, &(socklen_t){sizeof address}) ||
        connect(without_delay(near), &address, sizeof address))
        err(1, "cannot connect");
    int far = without_delay(accept(listener, NULL, NULL));
    if (!fork()) {
        close(near);
        return answer(far, atoi(argv[1]));
    }
    close(far);

    static double trips_us[TRIPS];
    for (int i = 0; i < TRIPS; i++) {
        usleep(PAUSE_MICROSECONDS);
        double began_us = now_us();
        if (send(near, bytes, FRAME_BYTES, MSG_NOSIGNAL) != FRAME_BYTES ||
            recv(near, bytes, ANSWER_BYTES, MSG_WAITALL) != ANSWER_BYTES)
            errx(1, "no answer came");
        trips_us[i] = now_us() - began_us;
    }
    close(near);
    wait(NULL);
    qsort(trips_us, TRIPS, sizeof *trips_us, compare);
    printf("%.2f\n", trips_us[TRIPS / 2]);
}
