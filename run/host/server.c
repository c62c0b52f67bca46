/*
 * Accepts programs' connections to the device nodes, and reads their calls. An epoll event carries
 * an array index and not a pointer, so a stale event only causes a read that finds nothing.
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

/*
 * The data of an epoll event is a TAG_* value, for the kind of fd, plus the fd's index in the array
 * of that kind.
 */
enum {
	TAG_LISTENER = 1 << 16,
	TAG_FILE = 2 << 16,
	TAG_CALL = 3 << 16,
	TAG_WATCHED = 4 << 16,
	SLOT_MASK = 0xffff,
};

enum {
	MAX_EVENTS = 64,
	/*
	 * The most messages that are read from an open file's socket after the program has hung up.
	 */
	MAX_LAST_READS = 64,
};

struct server {
	int epoll;
	/* A second epoll set, which reports only hang-ups on the sockets of open device files. */
	int hangup_epoll;
	/* An fd that is closed when fds run out, to make room to accept and drop a connection. */
	int spare_fd;
	int event_cost;
	const struct node *nodes;
	int listeners[WIRE_MAX_FILES];
	size_t n_listeners;
	struct open_file *files[SERVER_MAX_FILES];
	struct pending_call_table calls;
};

static bool add_to_epoll(int epoll, int fd, uint32_t events, uint64_t data)
{
	return !epoll_ctl(epoll, EPOLL_CTL_ADD, fd,
			  &(struct epoll_event){ events, { .u64 = data } });
}

static void close_file(struct server *server, size_t slot)
{
	struct open_file *file = server->files[slot];

	for (size_t i = 0; i < server->calls.n_slots; i++) {
		struct pending_call *pending = server->calls.slots[i];

		if (pending && pending->file == file)
			pending_call_abandon(pending);
	}
	file_close(file);
	epoll_ctl(server->epoll, EPOLL_CTL_DEL, file->socket, NULL);
	epoll_ctl(server->hangup_epoll, EPOLL_CTL_DEL, file->socket, NULL);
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
			close(server->spare_fd);
			close(accept4(server->listeners[index], NULL, NULL, SOCK_CLOEXEC));
			server->spare_fd = fcntl(server->epoll, F_DUPFD_CLOEXEC, 0);
		}
		return;
	}
	while (slot < SERVER_MAX_FILES && server->files[slot])
		slot++;

	struct open_file *file = NULL;

	if (slot < SERVER_MAX_FILES)
		file = calloc(1, sizeof(*file));
	if (!file) {
		close(fd);
		return;
	}
	file->node = &server->nodes[index];
	file->socket = fd;
	file->event_cost = server->event_cost;
	server->files[slot] = file;
	if (!add_to_epoll(server->epoll, fd, EPOLLIN, TAG_FILE + slot)) {
		close_file(server, slot);
		return;
	}
	if (!add_to_epoll(server->hangup_epoll, fd, EPOLLRDHUP, slot))
		close_file(server, slot);
}

/*
 * Reads one message from an open file's socket: either a byte that carries the socket of a new
 * call, or text that stdio wrote without passing through the preload library. Returns false if
 * there was no message.
 */
static bool read_file(struct server *server, struct open_file *file)
{
	char text[WIRE_TEXT_BYTES];
	struct wire_fds fds;
	ssize_t size = wire_receive(file->socket, &(struct iovec){ text, sizeof(text) - 1 }, 1,
				    &fds, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);

	if (size <= 0)
		return false;
	/*
	 * The byte that carries a new call's socket is the last of its message, and is not part of
	 * the text that the program wrote.
	 */
	if (fds.count || fds.lost)
		size--;
	text[size] = '\0';
	file_write_text(file, text, (size_t)size);
	if (fds.count)
		pending_call_create(&server->calls, fds.fds[0], file);
	for (size_t i = 1; i < fds.count; i++)
		close(fds.fds[i]);
	return true;
}

static void close_hung_up_files(struct server *server)
{
	struct epoll_event events[MAX_EVENTS];
	int count;

	do {
		count = epoll_wait(server->hangup_epoll, events, MAX_EVENTS, 0);
		for (int i = 0; i < count; i++) {
			const size_t slot = (size_t)events[i].data.u64;

			for (int n = 0; n < MAX_LAST_READS; n++) {
				if (!read_file(server, server->files[slot]))
					break;
			}
			close_file(server, slot);
		}
	} while (count == MAX_EVENTS);
}

static void run_ready_calls(struct server *server)
{
	for (size_t i = 0; i < server->calls.n_slots; i++) {
		struct pending_call *pending = server->calls.slots[i];

		if (pending && pending->state == PENDING_READY) {
			pending_call_begin_handler(pending);
			pending_call_end_handler(pending, file_handle_call(pending->file, pending));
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
		case TAG_CALL:
			if (server->calls.slots[slot])
				pending_call_receive(server->calls.slots[slot]);
			break;
		default:
			watched = true;
		}
	}
	/*
	 * Sockets are checked for hang-ups after requests are read, so a close() that a program
	 * made before a request is never missed.
	 */
	if (files || watched)
		close_hung_up_files(server);
	run_ready_calls(server);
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

	if (fd < 0)
		goto failed;
	server->listeners[server->n_listeners++] = fd;
	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)) != 0)
		goto failed;
	if (chmod(address.sun_path, 0600) != 0)
		goto failed;
	if (listen(fd, SOMAXCONN) != 0)
		goto failed;
	if (!add_to_epoll(server->epoll, fd, EPOLLIN, TAG_LISTENER + index))
		goto failed;
	return true;
failed:
	return fail_errno(error, address.sun_path, "listen");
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
	server->hangup_epoll = epoll_create1(EPOLL_CLOEXEC);
	server->spare_fd = fcntl(server->epoll, F_DUPFD_CLOEXEC, 0);
	server->event_cost = file_event_cost();
	server->nodes = nodes;
	server->calls.epoll = server->epoll;
	server->calls.tag = TAG_CALL;

	if (server->hangup_epoll < 0 || server->spare_fd < 0) {
		fail_errno(error, root, "serve");
		goto failed;
	}
	while (server->n_listeners < n_nodes) {
		if (!listen_at(server, root, error))
			goto failed;
	}
	return server;
failed:
	server_destroy(server);
	return NULL;
}

int server_fd(const struct server *server)
{
	return server->epoll;
}

bool server_watch(struct server *server, int fd)
{
	return add_to_epoll(server->epoll, fd, EPOLLIN | EPOLLONESHOT, TAG_WATCHED);
}

void server_destroy(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < SERVER_MAX_FILES; i++)
		if (server->files[i])
			close_file(server, i);
	for (size_t i = 0; i < server->calls.n_slots; i++)
		if (server->calls.slots[i])
			pending_call_abandon(server->calls.slots[i]);
	for (size_t i = 0; i < server->n_listeners; i++)
		close(server->listeners[i]);
	close(server->spare_fd);
	close(server->hangup_epoll);
	close(server->epoll);
	free(server);
}
