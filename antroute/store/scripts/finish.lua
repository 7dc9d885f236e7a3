#!lua flags=allow-oom
-- Ends a job or a request, and with `version` stores the plan that it made. Only the lease's holder gets this far, and
-- the lease ends here, so this happens once however many workers have tried.
local LARGEST_OUTCOME = 32 * 1024 -- bytes that are sent to the API unasked
local job, key = arg.job, arg.key
local follows = not arg.version or tonumber(arg.version) == (call('HGET', job, 'version') or 0) + 1
if not (holds_lease() and follows) then
  for _, part in pairs(entries('part')) do
    if blob_of(part) then call('UNLINK', blob_of(part)) end
  end
  return 0
end

local added = 0
if arg.version then
  local parts, stamps = entries('part'), {}
  for name in pairs(entries('removed')) do parts[name] = false end
  for name in pairs(parts) do
    stamps[#stamps + 1] = arg.version
    stamps[#stamps + 1] = name
  end
  added = put(job, job .. ':parts', parts) + #arg.delta + #arg.summary + OVERHEAD
  call_with('ZADD', job .. ':stamps', stamps)
  call('HSET', job .. ':versions', 'delta:' .. arg.version, arg.delta, 'by:' .. arg.version, arg.token)
  call('RPUSH', job .. ':history', arg.summary)
  call('HSET', job, 'version', arg.version, 'format', arg['field:format'])
end

local fields = entries('field')
fields.body, fields.checkpoint, fields.finished_at = false, false, string.format('%.6f', now)
put(job, key, fields)
count('work_ended ' .. arg.queue .. ' ' .. (arg.code or 'succeeded'))
observe('work_seconds ' .. arg.queue, now - call('HGET', key, 'created_at'))

if key == job then
  post_webhook(job, 'job.' .. arg['field:status'], arg.version or 0)
else
  local callback = call('HMGET', key, 'callback', 'callback_events', 'reply_to')
  call('HDEL', key, 'callback', 'callback_events', 'reply_to')
  local result = arg['field:result']
  if arg.version and callback[3] and #result + #arg.delta < LARGEST_OUTCOME then
    redis.pcall('PUBLISH', callback[3], key .. ' ' .. #result .. ' ' .. result .. arg.delta)
  end
  if arg.version and callback[1] then
    call('HSET', job, 'callback', callback[1], 'callback_events', callback[2])
    if callback[2] == '' then
      call('UNLINK', job .. ':outbox')
      schedule_webhooks(job)
    end
  end
  if arg.version then post_webhook(job, 'plan.version', arg.version) end
end

local size = measure_record(job, key, added)
if arg.expire then
  add_size(job, -size)
  call('INCRBY', quoted(job, 0), size)
  call('EXPIRE', quoted(job, 0), 60 * QUOTED_MINUTES)
  call('EXPIRE', key, arg.expire)
  call('SREM', job .. ':owned', key)
end
use(job, tonumber(arg.in_use_until))

release(arg.queue, job)
if key ~= job then
  call('LPOP', job .. ':inbox')
  if call('EXISTS', job .. ':inbox') == 1 then offer(arg.queue, job) end
  notify(key)
end
-- Tenants who arrived during this turn go before this one's next.
call('ZADD', of_queue(arg.queue, 'turns'), 'XX', now, tenant_of(job))
if key == job or arg.version then notify(job) end
return 1
