# Runs Postgres ("$@") until no process holds a shared lock on the cluster's directory.
#
# The kernel releases a lock however its holder ends, so this works after kill -9 too. The lock on
# descriptor 4 is then ours until we exit, which makes a newcomer wait for the shutdown to finish.
exec 4</proc/self/fd/3 >>/proc/self/fd/3/log 2>&1
"$@" 4<&- &
postgres=$!
(flock 4 && while kill -INT "$postgres"; do sleep 1 4<&-; done) &
wait "$postgres"
kill 0
