-- An account, whose .balance never goes below zero.
local Account = { balance = 0, ["balance"] = 0 }

function Account.new(balance)
  return setmetatable({ balance = balance }, { __index = Account })
end

function Account:withdraw(amount, ...)
  local function refuse()   error [[balance too low]]   end
  if amount > self . balance then refuse() end
  self.balance = self.balance - amount
end

return Account
