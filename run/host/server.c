/*
 * Accepts connections and reads their calls. An epoll event names a slot and not a pointer, so one
 * that is stale only causes a read that finds nothing.
 */
#include "run/host/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "run/host/file.h"

/* An event's data is one of these plus a slot. */
enum {
	TAG_LISTENER = 1 << 16,
	TAG_FILE = 2 << 16,
	TAG_EXCHANGE = 3 << 16,
	TAG_WATCHED = 4 << 16,
	SLOT_MASK = 0xffff,
};

enum {
	MAX_EVENTS = 64,
	MAX_LAST_READS = 64
};

struct server {
	int epoll;
	int hang_ups; /* a second epoll set, of the files' sockets alone */
	int spare;    /* closed to make room for turning a connection away when fds run out */
	int event_cost;
	const struct node *nodes;
	int listeners[WIRE_MAX_FILES];
	size_t n_listeners;
	struct open_file *files[SERVER_MAX_FILES];
	struct exchanges exchanges;
};

static bool add_to(int epoll, int fd, uint32_t events, uint64_t data)
{
	return !epoll_ctl(epoll, EPOLL_CTL_ADD, fd,
			  &(struct epoll_event){ events, { .u64 = data } });
}

static void close_file(struct server *server, size_t slot)
{
	struct open_file *file = server->files[slot];

	for (size_t i = 0; i < server->exchanges.n_slots; i++) {
		struct exchange *exchange = server->exchanges.slots[i];

		if (exchange && exchange->file == file)
			exchange_abandon(exchange);
	}
	file_close(file);
	epoll_ctl(server->epoll, EPOLL_CTL_DEL, file->socket, NULL);
	epoll_ctl(server->hang_ups, EPOLL_CTL_DEL, file->socket, NULL);
	close(file->socket);
	free(file);
	server->files[slot] = NULL;
}

static void accept_file(struct server *server, size_t index)
{
	const int fd = accept4(server->listeners[index], NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
	size_t slot = 0;

	if (fd < 0) {
		if (errno == EMFILE || errno == ENFILE) {
			close(server->spare);
			close(accept4(server->listeners[index], NULL, NULL, SOCK_CLOEXEC));
			server->spare = fcntl(server->epoll, F_DUPFD_CLOEXEC, 0);
		}
		return;
	}
	while (slot < SERVER_MAX_FILES && server->files[slot])
		slot++;

	struct open_file *file = slot < SERVER_MAX_FILES ? calloc(1, sizeof(*file)) : NULL;

	if (!file) {
		close(fd);
		return;
	}
	file->node = &server->nodes[index];
	file->socket = fd;
	file->event_cost = server->event_cost;
	server->files[slot] = file;
	if (!add_to(server->epoll, fd, EPOLLIN, TAG_FILE + slot) ||
	    !add_to(server->hang_ups, fd, EPOLLRDHUP, slot))
		close_file(server, slot);
}

/*
 * Reads one message: a byte with a call's channel, or what stdio wrote without passing the preload
 * library. Returns false if there was none.
 */
static bool read_file(struct server *server, struct open_file *file)
{
	char text[WIRE_TEXT_BYTES];
	struct wire_fds fds;
	ssize_t size = wire_receive(file->socket, &(struct iovec){ text, sizeof(text) - 1 }, 1,
				    &fds, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);

	if (size <= 0)
		return false;
	size -= fds.count || fds.lost;
	text[size] = '\0';
	file_write_text(file, text, (size_t)size);
	if (fds.count)
		exchange_create(&server->exchanges, fds.fds[0], file);
	for (size_t i = 1; i < fds.count; i++)
		close(fds.fds[i]);
	return true;
}

static void close_hung_up(struct server *server)
{
	struct epoll_event events[MAX_EVENTS];
	int count;

	do {
		count = epoll_wait(server->hang_ups, events, MAX_EVENTS, 0);
		for (int i = 0; i < count; i++) {
			const size_t slot = (size_t)events[i].data.u64;

			for (int n = 0;
			     n < MAX_LAST_READS && read_file(server, server->files[slot]);)
				n++;
			close_file(server, slot);
		}
	} while (count == MAX_EVENTS);
}

static void run_ready(struct server *server)
{
	for (size_t i = 0; i < server->exchanges.n_slots; i++) {
		struct exchange *exchange = server->exchanges.slots[i];

		if (exchange && exchange->state == EXCHANGE_READY) {
			exchange_begin(exchange);
			exchange_end(exchange, file_run(exchange->file, exchange));
		}
	}
}

bool server_dispatch(struct server *server)
{
	struct epoll_event events[MAX_EVENTS];
	const int count = epoll_wait(server->epoll, events, MAX_EVENTS, 0);
	bool watched = false, files = false;

	for (int i = 0; i < count; i++) {
		const size_t slot = events[i].data.u64 & SLOT_MASK;

		switch (events[i].data.u64 - slot) {
		case TAG_LISTENER:
			accept_file(server, slot);
			break;
		case TAG_FILE:
			files = true;
			if (server->files[slot])
				read_file(server, server->files[slot]);
			break;
		case TAG_EXCHANGE:
			if (server->exchanges.slots[slot])
				exchange_receive(server->exchanges.slots[slot]);
			break;
		default:
			watched = true;
		}
	}
	/* After the requests are read, so that no close that came before one of them is missed. */
	if (files || watched)
		close_hung_up(server);
	run_ready(server);
	return watched;
}

static bool listen_at(struct server *server, const char *root, struct error *error)
{
	const size_t index = server->n_listeners;
	const char *path = server->nodes[index].path;
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (index == WIRE_MAX_FILES - 1 || strlen(root) + strlen(path) >= sizeof(address.sun_path))
		return fail_with(error, "%s%s: there is no room for this node", root, path);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s%s", root, path);

	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd >= 0)
		server->listeners[server->n_listeners++] = fd;
	if (fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof(address)) != 0 ||
	    chmod(address.sun_path, 0600) != 0 || listen(fd, SOMAXCONN) != 0 ||
	    !add_to(server->epoll, fd, EPOLLIN, TAG_LISTENER + index))
		return fail_errno(error, address.sun_path, "listen");
	return true;
}

struct server *server_create(const char *root, const struct node *nodes, size_t n_nodes,
			     struct error *error)
{
	struct server *server = calloc(1, sizeof(*server));

	if (!server) {
		fail_memory(error);
		return NULL;
	}
	server->epoll = epoll_create1(EPOLL_CLOEXEC);
	server->hang_ups = epoll_create1(EPOLL_CLOEXEC);
	server->spare = fcntl(server->epoll, F_DUPFD_CLOEXEC, 0);
	server->event_cost = file_event_cost();
	server->nodes = nodes;
	server->exchanges.epoll = server->epoll;
	server->exchanges.tag = TAG_EXCHANGE;

	bool ok = (server->hang_ups >= 0 && server->spare >= 0) || fail_errno(error, root, "serve");

	while (ok && server->n_listeners < n_nodes)
		ok = listen_at(server, root, error);
	if (ok)
		return server;
	server_destroy(server);
	return NULL;
}

int server_fd(const struct server *server)
{
	return server->epoll;
}

bool server_watch(struct server *server, int fd)
{
	return add_to(server->epoll, fd, EPOLLIN | EPOLLONESHOT, TAG_WATCHED);
}

void server_destroy(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < SERVER_MAX_FILES; i++)
		if (server->files[i])
			close_file(server, i);
	for (size_t i = 0; i < server->exchanges.n_slots; i++)
		if (server->exchanges.slots[i])
			exchange_abandon(server->exchanges.slots[i]);
	for (size_t i = 0; i < server->n_listeners; i++)
		close(server->listeners[i]);
	close(server->spare);
	close(server->hang_ups);
	close(server->epoll);
	free(server);
}
