-- Put at the head of every script. keys.py describes the keys.
-- Redis does not undo a script that fails half-way, so each script makes all its checks before its first write.
-- Scripts that end or remove accepted work are flagged allow-oom: a full Redis must still be able to drain.

local call = redis.call
local clock = call('TIME')
local now = clock[1] + clock[2] / 1e6
local USE_STEP = 60 -- reading a plan records its use at most this often, to spare the disk

local function blob_of(value)
  return value and string.sub(value, 1, 10) == '@antroute:' and string.sub(value, 2)
end

local arg, mappings = {}, {}
for i = 1, #ARGV, 2 do
  local name = ARGV[i]
  arg[name] = ARGV[i + 1]
  local colon = string.find(name, ':', 1, true)
  if colon then
    local mapping = string.sub(name, 1, colon - 1)
    mappings[mapping] = mappings[mapping] or {}
    mappings[mapping][string.sub(name, colon + 1)] = ARGV[i + 1]
  end
end

-- The entries of an argument that was a mapping.
local function entries(name) return mappings[name] or {} end

-- One command for a whole list, as far as Lua's stack allows. Returns the replies' entries, if they are lists.
local function call_with(command, key, list)
  local found = {}
  for first = 1, #list, 1000 do
    local reply = call(command, key, unpack(list, first, math.min(first + 999, #list)))
    for _, each in ipairs(type(reply) == 'table' and reply or {}) do found[#found + 1] = each end
  end
  return found
end

for _, name in ipairs({'field', 'part'}) do
  for _, value in pairs(entries(name)) do
    if blob_of(value) and call('EXISTS', blob_of(value)) == 0 then
      return redis.error_reply('TRYAGAIN a large value was lost before it could be stored')
    end
  end
end

local function tenant_of(job) return string.match(job, '^(.*):job:%x+$') end
local function of_queue(queue, part) return 'antroute:queue:' .. queue .. ':' .. part end
local function id_of(job) return string.match(job, '^.*:(%x+)$') end
-- A notice is only a hint, so it must not fail a script half-way.
local function notify(topic) redis.pcall('PUBLISH', 'antroute:notices', topic) end
local function use(job, till) call('ZADD', 'antroute:used', 'GT', math.max(now, till or 0), job) end

-- Metrics ------------------------------------------------------------------------------------------------------------

local function count(name, amount) call('HINCRBYFLOAT', 'antroute:counters', name, amount or '1') end

local function observe(name, seconds)
  local bucket = '+Inf'
  for _, bound in ipairs({3600, 900, 300, 60, 30, 10, 5, 2.5, 1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01}) do
    if seconds <= bound then bucket = bound end
  end
  count(name .. ' ' .. bucket)
  count(name .. ' sum', math.max(seconds, 0))
end

-- Webhooks -----------------------------------------------------------------------------------------------------------

-- A job's turn comes when its first webhook is due and none is under way, and after the jobs that are due already.
local function schedule_webhooks(job)
  local due = call('ZRANGE', job .. ':outbox', 0, 0, 'WITHSCORES')[2]
  if not due then return call('ZREM', 'antroute:webhooks', job) end
  call('ZADD', 'antroute:webhooks', math.max(due, call('HGET', job, 'sending_until') or 0, now), job)
end

local function post_webhook(job, event, version)
  if not string.find(call('HGET', job, 'callback_events') or '', event, 1, true) then return end
  call('ZADD', job .. ':outbox', now, version .. ':0')
  -- A job that is waiting for its turn keeps its place.
  if tonumber(call('ZSCORE', 'antroute:webhooks', job) or now + 1) > now then schedule_webhooks(job) end
  notify('antroute:webhooks')
end

-- Usage --------------------------------------------------------------------------------------------------------------

local OVERHEAD = 300 -- bytes that Redis adds to a record, and to a version
local QUOTED_MINUTES = 11 -- outlasts the answer to a dry run

local function size_of(value)
  local blob = blob_of(value)
  if not blob then return value and #value or 0 end
  return math.max(call('LLEN', blob) - 0.5, 0) * 512 * 1024 -- the last chunk is half full on average
end

-- A job that has no size yet is left for measure_job.lua.
local function add_size(job, bytes)
  local sizes, id = tenant_of(job) .. ':sizes', id_of(job)
  if bytes == 0 or call('HEXISTS', sizes, id) == 0 then return end
  call('HINCRBY', sizes, id, bytes)
  call('HINCRBY', sizes, 'total', bytes)
end

local function start_size(job, bytes)
  call('HSET', tenant_of(job) .. ':sizes', id_of(job), 0)
  add_size(job, bytes)
end

local function forget_size(job)
  local sizes = tenant_of(job) .. ':sizes'
  add_size(job, 0 - (call('HGET', sizes, id_of(job)) or 0))
  call('HDEL', sizes, id_of(job))
  if call('HLEN', sizes) == 1 then call('UNLINK', sizes) end
end

-- Brings the size of a job's or a request's own record up to date, and returns it. The job has grown `besides`.
local function measure_record(job, key, besides)
  local size, former, record = OVERHEAD, 0, call('HGETALL', key)
  for i = 1, #record, 2 do
    size = size + #record[i] + size_of(record[i + 1])
    if record[i] == 'size' then former = record[i + 1] end
  end
  add_size(job, size - former + (besides or 0))
  call('HSET', key, 'size', size)
  return size
end

local function quoted(job, minutes_ago) return tenant_of(job) .. ':quoted:' .. math.floor(now / 60) - minutes_ago end

-- If the body would take its tenant past `most_bytes`, the bytes that the tenant keeps. See usage.py for 'uncounted'.
local function over_quota(job)
  if not arg.most_bytes then return nil end
  local sizes = tenant_of(job) .. ':sizes'
  if math.max(call('HLEN', sizes) - 1, 0) ~= call('ZCARD', tenant_of(job) .. ':jobs') then return 'uncounted' end
  local kept = tonumber(call('HGET', sizes, 'total') or 0)
  for minutes_ago = 0, QUOTED_MINUTES - 1 do kept = kept + (call('GET', quoted(job, minutes_ago)) or 0) end
  if kept + size_of(arg['field:body']) > tonumber(arg.most_bytes) then return kept end
end

-- Records ------------------------------------------------------------------------------------------------------------

-- Sets fields of a hash that belongs to a job, and removes those that are false. Blobs live as long as a field names
-- them. Returns the bytes that this adds.
local function put(job, key, fields)
  local names, setting, removing, added = {}, {}, {}, 0
  for name in pairs(fields) do names[#names + 1] = name end
  for place, former in ipairs(call_with('HMGET', key, names)) do
    local name = names[place]
    local value = fields[name]
    local old, new = blob_of(former), blob_of(value)
    added = added + size_of(value) - size_of(former)
    if old then
      call('UNLINK', old)
      call('SREM', job .. ':owned', old)
    end
    if new then
      call('PERSIST', new)
      call('SADD', job .. ':owned', new)
    end
    if value then
      setting[#setting + 1] = name
      setting[#setting + 1] = value
    elseif former then
      removing[#removing + 1] = name
    end
  end
  call_with('HSET', key, setting)
  call_with('HDEL', key, removing)
  return added
end

local function put_fields(job, key) put(job, key, entries('field')) end

-- Ends a submission that stores nothing.
local function decline(reply)
  local blob = blob_of(arg['field:body'])
  if blob then call('UNLINK', blob) end
  return reply
end

-- The record that the caller's idempotency key stands for, and whether it had this body.
local function earlier()
  if not arg.idempotency then return nil end
  local known = call('HMGET', arg.idempotency, 'record', 'fingerprint')
  if known[1] and call('EXISTS', known[1]) == 1 then return known[1], known[2] == arg.fingerprint end
end

local function accept(job, key)
  put_fields(job, key)
  call('HSET', key, 'status', 'queued', 'created_at', now, 'attempts', 0)
  measure_record(job, key)
  use(job)
  if arg.idempotency then
    call('HSET', arg.idempotency, 'record', key, 'fingerprint', arg.fingerprint)
    call('EXPIRE', arg.idempotency, arg.remember_for)
  end
end

-- Queues -------------------------------------------------------------------------------------------------------------

local function holds_lease() return call('HGET', of_queue(arg.queue, 'holders'), arg.job) == arg.token end

-- The record that a turn on this job is about.
local function subject_of(queue, job) return queue == 'jobs' and job or call('LINDEX', job .. ':inbox', 0) end

-- The next requests behind the one in hand that a search should give way to. A few reports of positions can wait.
local function pressing(job)
  local found = {}
  for place, request in ipairs(call('LRANGE', job .. ':inbox', 1, 20)) do
    if place == 20 or call('HEXISTS', request, 'positions_only') == 0 then table.insert(found, request) end
  end
  return found
end

-- Puts a job in its tenant's line, unless a worker has it: a plan's changes are applied one at a time.
local function offer(queue, job, at_head)
  if call('HEXISTS', of_queue(queue, 'holders'), job) == 1 then return end
  call('ZADD', tenant_of(job) .. ':line:' .. queue, 'LT', at_head and now - 1e9 or now, job)
  call('ZADD', of_queue(queue, 'waiting'), 'NX', now, job)
  call('ZADD', of_queue(queue, 'turns'), 'NX', now, tenant_of(job))
end

-- Adds RQ jobs, as `_tickets` in queues.py describes them, until there are as many as pieces of work that wait.
local function top_up(queue, most)
  for number = 1, math.min(call('ZCARD', of_queue(queue, 'waiting')) - call('LLEN', arg.rq_queue), most) do
    local fields = {}
    for field, value in pairs(entries('rq_field')) do
      table.insert(fields, field)
      table.insert(fields, value)
    end
    call('HSET', arg.rq_key .. number, unpack(fields))
    call('RPUSH', arg.rq_queue, arg.rq_id .. number)
    call('SADD', arg.rq_queues, arg.rq_queue)
  end
end

local function withdraw(queue, job)
  local line = tenant_of(job) .. ':line:' .. queue
  call('ZREM', line, job)
  call('ZREM', of_queue(queue, 'waiting'), job)
  if call('EXISTS', line) == 0 then call('ZREM', of_queue(queue, 'turns'), tenant_of(job)) end
end

local function release(queue, job)
  call('HDEL', of_queue(queue, 'holders'), job)
  call('ZREM', of_queue(queue, 'leases'), job)
end

local function offer_again(queue, job)
  local key = subject_of(queue, job)
  release(queue, job)
  call('HSET', key, 'status', 'queued')
  offer(queue, job, true)
  notify(key)
end

local function longest_wait(queue)
  local oldest = call('ZRANGE', of_queue(queue, 'waiting'), 0, 0, 'WITHSCORES')[2]
  return oldest and now - oldest or 0
end

local function delete_job(job)
  for _, queue in ipairs({'jobs', 'changes'}) do
    withdraw(queue, job)
    release(queue, job)
  end
  for _, request in ipairs(call('LRANGE', job .. ':inbox', 0, -1)) do notify(request) end
  for _, key in ipairs(call('SMEMBERS', job .. ':owned')) do call('UNLINK', key) end
  for _, part in ipairs({'', ':parts', ':stamps', ':versions', ':history', ':inbox', ':outbox', ':owned'}) do
    call('UNLINK', job .. part)
  end
  call('ZREM', tenant_of(job) .. ':jobs', id_of(job))
  forget_size(job)
  call('ZREM', 'antroute:used', job)
  call('ZREM', 'antroute:webhooks', job)
  notify(job)
end
