import { allowed, refused, type Transition } from '../../engine/rule.ts';
import { requests } from '../../engine/shared-rules.ts';
import { chat, history, lists, turns, voice } from './rules.ts';

export const transitions: Transition[] = [
  ...['none', 'live'].flatMap((from) => [
    allowed('conversation', from, 'sendChatMessage', 'live', chat.conversation),
    allowed('conversation', from, 'addVoiceAgentMessagesLLMF', 'live', from === 'none' ? voice.creates : voice.added),
    allowed('conversation', from, 'getVoiceAgentMessages', from, voice.exists),
  ]),
  allowed('conversation', 'live', 'getChatConversationHistory', 'live', chat.stored),
  allowed('conversation', 'live', 'listChatConversations', 'live', lists.complete),
  allowed('conversation', 'live', 'generateChatConversationTitle', 'live', turns.title),
  refused('conversation', 'none', 'getChatConversationHistory', history.unknownRefused),
  ...['sendChatMessage', 'addVoiceAgentMessagesLLMF', 'generateChatConversationTitle'].map((operation) =>
    refused('conversation', 'none', operation, requests.unknownIdRefused),
  ),

  allowed('turn', 'none', 'sendChatMessage', 'active', chat.streamOmits),
  allowed('turn', 'none', 'sendChatMessage', 'completed', chat.blockingReplies),
  allowed('turn', 'none', 'addVoiceAgentMessagesLLMF', 'completed', voice.addAnswers),
  // A turn ends by itself, and history is where that shows.
  allowed('turn', 'active', 'getChatConversationHistory', 'completed', chat.replyStored),
  allowed('turn', 'active', 'interruptChatTurn', 'interrupted', turns.interruptStops),
  allowed('turn', 'completed', 'getChatTurnSuggestions', 'completed', turns.suggestions),
  allowed('turn', 'completed', 'updateVoiceAgentTurnMessagesLLMF', 'completed', voice.appended),
  refused('turn', 'completed', 'interruptChatTurn', turns.interruptNeedsActive),
  allowed('turn', 'interrupted', 'interruptChatTurn', 'interrupted', turns.interruptStops),
  ...['active', 'interrupted'].map((from) =>
    refused('turn', from, 'getChatTurnSuggestions', turns.suggestionsNeedCompleted),
  ),
];
