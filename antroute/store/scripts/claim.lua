#!lua flags=allow-oom
local turns = of_queue(arg.queue, 'turns')
local tenant = call('ZRANGE', turns, 0, 0)[1]
if not tenant then return false end

local job = call('ZRANGE', tenant .. ':line:' .. arg.queue, 0, 0)[1]
local key = subject_of(arg.queue, job)
call('ZADD', turns, now, tenant)
withdraw(arg.queue, job)
call('HSET', of_queue(arg.queue, 'holders'), job, arg.token)
call('ZADD', of_queue(arg.queue, 'leases'), now + arg.seconds, job)
call('HSET', key, 'status', 'running')
if call('HSETNX', key, 'started_at', now) == 1 then
  observe('wait_seconds ' .. arg.queue, now - call('HGET', key, 'created_at'))
end
call('HINCRBY', key, 'attempts', 1)
if key == job then notify(job) end
local written_by = call('HGET', job .. ':versions', 'by:' .. (call('HGET', job, 'version') or 0))
return {job, key, #pressing(job), call('HGETALL', key), written_by}
